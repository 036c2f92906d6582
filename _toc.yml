format: jb-book
root: book/index
defaults:
  numbered: 1
parts:
  - caption: "The paper: three estimators"
    chapters:
      - file: book/codes
      - file: book/wallace-freeman
      - file: book/pointwise
      - file: book/volumewise
  - caption: "Our additions: the sign"
    chapters:
      - file: book/sign
      - file: book/message-length
      - file: book/sign-decides
        title: When the sign decides (optional)
      - file: book/strict-mml
        title: Strict MML as referee (optional)
  - caption: "The paper: MDL and prediction"
    chapters:
      - file: book/mdl
      - file: book/prediction
      - file: book/naive-bayes
      - file: book/networks
        title: Beyond Naive Bayes (optional)
  - caption: "The paper: its experiments"
    chapters:
      - file: book/protocol
      - file: book/table1
      - file: book/table2
  - caption: "Our additions: testing the claims"
    chapters:
      - file: book/replication
      - file: book/why-mdl-wins
      - file: book/verdict
      - file: book/own-data
      - file: book/since-1998
  - caption: Reference
    numbered: false
    chapters:
      - file: book/notation
      - file: book/equations
      - file: book/lecturers
      - file: book/api
      - file: book/bibliography
      - file: book/citing
