//! Protocol state machines, with bytes and time as arguments.
