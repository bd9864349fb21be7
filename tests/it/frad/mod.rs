//! The FRAD model, access points and checking.
