//! Search and reconciliation.
