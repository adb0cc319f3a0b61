/* The program. Its commands are Lua: see scripts/lib/moonshadow/cli.lua. */
#include "gpu/program.h"
#include "import/assets.h"
#include "script/script.h"

#include <signal.h>
#include <stdio.h>

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a write past the user's limit on file size then fails, as on a full disk */
    memory_start();
    int status = script_main(argc - 1, argv + 1);
    if (status == 0 && (fflush(stdout) != 0 || ferror(stdout))) {
        fputs("moonshadow: cannot write to standard output\n", stderr);
        status = 1;
    }
    assets_forget();
    programs_forget();
    return status;
}
