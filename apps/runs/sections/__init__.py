"""What each page of a run holds, built with no request, so that the pages and the API give the same."""
