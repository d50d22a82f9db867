"""The stream header, and the schemes that turn pictures into symbols and LLRs into pictures."""
