// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_OBJECT_DIAGRAM_H
#define STREAMING_OBJECT_DIAGRAM_H

#include "ns3/streaming-memory.h"

#include <map>

namespace ns3::streaming
{

/// What the streams, buffers and stalls of one object did, as media position against time.
struct ObjectDiagram
{
    using Line = std::vector<std::pair<double, double>>;

    struct Track
    {
        StreamKind kind{StreamKind::PRIVATE};
        std::vector<Line> lines; ///< one for each stretch without a jump
        uint64_t next{NO_BYTE};
    };

    struct Window
    {
        Line tail;
        Line head;
    };

    void OnSend(const MediaObject& media,
                const MediaEvent& event,
                uint32_t proxy,
                double now,
                bool ideal);
    void OnBuffer(const MediaObject& media, const MemoryBuffer& buffer, uint32_t proxy, double now);
    void OnMerge(const MediaObject& media, const MergeEvent& merge, double now);
    void OnStall(const StallEvent& stall);

    ObjectId object{0};
    std::map<std::pair<uint32_t, StreamId>, Track> streams;
    std::map<std::pair<uint32_t, BufferId>, Window> buffers;
    std::vector<Line> stalls;
    std::vector<Line> merges; ///< from the end of a stream to its target
};

} // namespace ns3::streaming

#endif // STREAMING_OBJECT_DIAGRAM_H
