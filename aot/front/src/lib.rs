//! The front end: from Curry source to Core.
