"""A season's report: the sums over stored weeks, as text, JSON, a page and a workbook."""
