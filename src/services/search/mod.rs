//! Finding agents by name or identifier.
