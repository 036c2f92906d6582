"""From a file to a frame. None of this is in the paper: skip it.

`decoding` turns bytes into text, `files` finds the header and the rows, and
`number_marks` settles decimal commas and digit grouping.
"""
