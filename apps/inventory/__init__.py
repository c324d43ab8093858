"""Sites and all that the ecologist enters about them; their snapshot; their emissions."""
