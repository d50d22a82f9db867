"""The stream header, and the schemes that turn pictures into values and Soft into pictures."""
