"""The routes below /api. They check a request and call the rest of the package."""
