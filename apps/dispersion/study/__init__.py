"""The air study of a site: fields, control points, verdicts, means and zones. No Django."""
