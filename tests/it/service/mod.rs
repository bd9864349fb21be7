//! The vocabulary build, inference, the store and the server.
