"""A document or a table as text, Markdown, HTML, XLSX, CSV, JSON or Parquet."""
