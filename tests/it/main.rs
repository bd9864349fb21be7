//! Kindred as its users meet it: the binary, the server and the library.

mod frad;
mod marc;
mod pages;
mod search;
mod service;
mod sources;
mod support;
