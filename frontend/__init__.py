"""From a user's file to the IR. Each subfolder is a language; the files here serve them all."""
