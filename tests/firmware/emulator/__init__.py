"""Runs the firmware's image on an emulated TM4C1294, in a modelled robot."""
