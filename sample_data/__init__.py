"""The example networks that ship in the package."""
