"""Reports as XML, their schemas, and the evening package."""
