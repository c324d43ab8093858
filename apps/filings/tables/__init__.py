"""The filings as tables and documents."""
