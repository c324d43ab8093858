"""Methods that belong to no one document: a measurement, and a value from elsewhere."""
