"""In and out: picture files, folders, recordings, radios, trained files and the gallery."""
