// SPDX-License-Identifier: GPL-2.0-only

#include "targets.h"

// test/fuzz/run builds this once for each target.
#ifndef FUZZ_TARGET
#define FUZZ_TARGET CheckTrace
#endif

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* bytes, std::size_t size)
{
    ns3::streaming::test::FUZZ_TARGET(bytes, size);
    return 0;
}
