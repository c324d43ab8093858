"""Places that come from a file: read, shown on the map, and saved once the user says what each is."""
