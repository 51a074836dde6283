// SPDX-License-Identifier: GPL-2.0-only

#include "targets.h"

#include "../../model/network/frame-parser.h"

#include "ns3/abort.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-trace-file.h"

#include <sstream>

namespace ns3::streaming::test
{

bool
CheckTrace(const uint8_t* bytes, std::size_t size)
{
    std::istringstream in(std::string(bytes, bytes + size));
    std::ostringstream warnings;
    TraceOptions options;
    options.warnings = &warnings;
    Workload workload;
    try
    {
        workload = ReadTrace(in, "fuzz.csv", options);
    }
    catch (const InputError& error)
    {
        NS_ABORT_MSG_UNLESS(std::string(error.what()).rfind("fuzz.csv:", 0) == 0, error.what());
        return false;
    }
    workload.Check();
    NS_ABORT_UNLESS(workload.viewings.front().time == 0);
    return true;
}

bool
CheckPacket(const uint8_t* bytes, std::size_t size)
{
    Packet packet(bytes, size);
    StreamingHeader peeked;
    const uint32_t headerSize = packet.PeekHeader(peeked);
    StreamingHeader header;
    const bool valid = header.ReadFrom(packet);
    int messages = 0;
    FrameParser().Feed(packet, [&messages](const StreamingHeader&) { ++messages; });
    if (valid)
    {
        std::vector<uint8_t> written(size);
        NS_ABORT_UNLESS(header.ToPacket()->CopyData(written.data(), size) == size);
        NS_ABORT_UNLESS(headerSize == header.GetSerializedSize() && messages == 1);
        NS_ABORT_UNLESS(std::equal(bytes, bytes + headerSize, written.begin()));
        std::ostringstream text;
        header.Print(text);
    }
    return valid;
}

} // namespace ns3::streaming::test
