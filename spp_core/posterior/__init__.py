"""What chains hold, with the data that they saw: the input of `groups` and `links`."""
