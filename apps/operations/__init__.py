"""Starting, watching and backing up an installation."""
