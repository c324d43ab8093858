"""What all pages share: the gate for views, forms, tables with downloads, and declared resources."""
