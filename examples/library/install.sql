-- Creates the library. Ctrl+Shift+Enter runs this file, and Ingres's own sql monitor can run it too.
\nocontinue
\include schema.sql
\include procedures.sql
\include data.sql
commit\g
