"""The documents that are filed beside the volume and printed from the same run."""
