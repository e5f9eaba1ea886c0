//! Options, the list of passes, and linking.
