"""Lists of policies, sums assured, claims and covers, from bytes to a checked frame.

A function of ``readers`` says which columns it needs, and ``opening`` splits the file into columns
of text under the header that ``header_matching`` finds. That is a ``ListFile``, from which
``footnotes`` and ``where`` may take rows away. The reader parses and checks each column, and
``summary_rows`` looks for totals. Faults gather on the columns until ``ListFile.frame`` reports
them all or builds the frame. ``units`` and ``unused_columns`` warn of what may change the answer.
"""
