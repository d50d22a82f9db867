"""What is stored: picture files, folders, recordings, trained files and the gallery."""
