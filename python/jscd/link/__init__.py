"""The two ends of a link, with no GNU Radio: pictures to values or samples, and back."""
