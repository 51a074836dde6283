// SPDX-License-Identifier: GPL-2.0-only

#include "targets.h"

#include "../../model/io/map-file.h"
#include "../../model/io/sabre-files.h"
#include "../../model/io/text-file.h"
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
    options.format.columns = size % 3 == 0 ? "time:1,object:2,size:3" : "";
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
CheckJson(const uint8_t* bytes, std::size_t size)
{
    std::optional<Ladder> ladder;
    try
    {
        const JsonFile file(std::string(bytes, bytes + size), "fuzz.json");
        if (file.GetRoot().kind == Json::LIST)
        {
            const std::vector<RateStep> steps = ToSteps(ReadSabreLink(file));
            NS_ABORT_UNLESS(std::adjacent_find(steps.begin(),
                                               steps.end(),
                                               [](const RateStep& a, const RateStep& b) {
                                                   return !(a.time < b.time);
                                               }) == steps.end());
            NS_ABORT_UNLESS(std::any_of(steps.begin(), steps.end(), [](const RateStep& step) {
                return step.rate > 0;
            }));
            return true;
        }
        ladder = ReadSabreMovie(file);
    }
    catch (const InputError& error)
    {
        const std::string message = error.what();
        NS_ABORT_MSG_UNLESS(message.rfind("fuzz.json:", 0) == 0 && std::isdigit(message.at(10)),
                            message);
        return false;
    }
    for (uint32_t encoding = 0; encoding < ladder->GetRates().size(); ++encoding)
    {
        NS_ABORT_UNLESS(ladder->GetProfile(encoding)->BytesAt(ladder->GetChunkLength()) >= 1);
    }
    return true;
}

bool
CheckMap(const uint8_t* bytes, std::size_t size)
{
    std::istringstream in(std::string(bytes, bytes + size));
    std::ostringstream warnings;
    NetworkMap map;
    try
    {
        map = ParseMap(ReadText(in, "fuzz"), "fuzz", 1e9, {}, warnings);
    }
    catch (const InputError& error)
    {
        NS_ABORT_MSG_UNLESS(std::string(error.what()).rfind("fuzz:", 0) == 0, error.what());
        return false;
    }
    for (const NetworkMap::Link& link : map.links)
    {
        NS_ABORT_UNLESS(link.from != link.to && std::max(link.from, link.to) < map.nodes.size());
        NS_ABORT_UNLESS(link.rate >= 1e3 && link.rate <= 1e15 && link.delay >= 0 &&
                        link.delay <= 10);
    }
    for (uint32_t node = 0; node < map.nodes.size(); ++node)
    {
        NS_ABORT_UNLESS(map.Find(map.nodes[node].name) == node);
    }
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
