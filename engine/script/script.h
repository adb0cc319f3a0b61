/* The way into Lua. */
#pragma once

/* Runs the command line, and gives the exit status. */
int script_main(int count, char **arguments);
