"""The one reader of CSV and xlsx files, as people really save them."""
