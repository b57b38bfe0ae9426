"""Case tables: any layout → entries → one file's counts → all files reconciled."""
