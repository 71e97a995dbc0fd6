"""The one reader of CSV, JSON and workbooks, as people really save them."""
