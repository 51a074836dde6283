// SPDX-License-Identifier: GPL-2.0-only

// The simulator program; doc/command-line.rst describes its flags.

#include "ns3/streaming-program.h"

int
main(int argc, char* argv[])
{
    return ns3::streaming::RunProgram(argc, argv);
}
