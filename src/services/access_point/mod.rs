//! Authorized access points for persons.
