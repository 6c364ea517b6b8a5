//! The users and groups that a device is provisioned with.
