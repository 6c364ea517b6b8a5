//! Stored results, and their console, JUnit, HTML and pcapng forms.
