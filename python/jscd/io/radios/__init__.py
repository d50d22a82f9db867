"""Radios, through SoapySDR."""
