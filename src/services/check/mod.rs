//! Wrong links and missing reciprocals.
