"""Small pieces that every layer needs: errors, numbers, text, files. No Django."""
