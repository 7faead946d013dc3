"""Finding may guess, since all that it gives is places, each with what it assumed.

``sheets`` takes a whole file through these steps:

1. ``rows`` and ``age_blocks`` find the runs of ages, and the columns that go with each.
2. ``headings`` collects what is written around a block, and ``key_columns`` parts its rows by sex,
   year and the like. ``series`` joins these into one ``Series`` for each column of each part.
3. ``classify`` and ``units`` say what each series holds, by the ``vocabulary`` of its headings or
   else by ``numeric_clues``.
4. ``select_columns`` gathers series into select tables by their ``year_labels``, and
   ``select_layout`` decides whether their rows go by age at entry or by attained age.
"""
