"""The parts of `predel verify`, which `apps.review.verifying` puts together."""
