//! The Reconciliation API.
