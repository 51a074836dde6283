// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_USES_H
#define STREAMING_USES_H

#include "table.h"

#include "ns3/streaming-buffer-policy.h"
#include "ns3/streaming-cache-policy.h"
#include "ns3/streaming-prefetch-policy.h"
#include "ns3/streaming-sharing-policy.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"

namespace ns3::streaming
{

/// The proxy's trace sources.
struct ProxyTraces
{
    TracedCallback<const RequestEvent&>& request;
    TracedCallback<const MediaEvent&>& fetch;
    TracedCallback<const MediaEvent&>& send;
    TracedCallback<const MediaEvent&>& waste;
    TracedCallback<const MergeEvent&>& merge;
    TracedValue<uint64_t>& transitBytes;
};

/// The attributes that the proxy's logic has.
struct ProxyOptions
{
    uint64_t cacheSize;
    uint64_t memorySize;
    double startupLength{0}; ///< 0 to follow the clients
    double startupShare{0};
    double chunkPacing{0}; ///< 0 for none
    uint32_t crowdSize{0}; ///< 0 for no crowds
};

/// A reference to one part of the engine, under the name that it has there.
template <typename Part, typename = std::remove_const_t<Part>>
struct Use;

/// The base of each part. It lists the other parts that it may use, and has no way to the rest.
template <typename... Parts>
struct Uses : Use<Parts>...
{
    template <typename Engine>
    explicit Uses(Engine* engine)
        : Use<Parts>(engine)...
    {
    }
};

#define STREAMING_PART(Type, name)                                                                 \
    template <typename Part>                                                                       \
    struct Use<Part, Type>                                                                         \
    {                                                                                              \
        template <typename Engine>                                                                 \
        explicit Use(Engine* engine)                                                               \
            : name(engine->name)                                                                   \
        {                                                                                          \
        }                                                                                          \
        Part& name;                                                                                \
    }

STREAMING_PART(Catalog, catalog);
STREAMING_PART(Store, store);
STREAMING_PART(Memory, memory);
STREAMING_PART(CachePolicy, cache);
STREAMING_PART(PrefetchPolicy, prefetch);
STREAMING_PART(BufferPolicy, bufferPolicy);
STREAMING_PART(SharingPolicy, sharing);
STREAMING_PART(ProxyOptions, options);
STREAMING_PART(class NodeNumbers, numbers);
STREAMING_PART(ProxyTraces, traces);
STREAMING_PART(class Upstream*, upstream);
STREAMING_PART(class Downstream*, downstream);
STREAMING_PART(StreamTable, streams);
STREAMING_PART(ViewingTable, viewingTable);
STREAMING_PART(class FetchTable, fetches);
STREAMING_PART(class Agenda, agenda);
STREAMING_PART(class Inventory, inventory);
STREAMING_PART(class Crowds, crowds);
STREAMING_PART(class Keeper, keeper);
STREAMING_PART(class Fetcher, fetcher);
STREAMING_PART(class Leaders, leaders);
STREAMING_PART(class FetchPlanner, fetchPlanner);
STREAMING_PART(class Viewings, viewings);
STREAMING_PART(class Audience, audience);
STREAMING_PART(class Pauses, pauses);
STREAMING_PART(class DeliveryPlanner, planner);
STREAMING_PART(class Merges, merges);
STREAMING_PART(class Transfers, transfers);
STREAMING_PART(class ChildViewings, childViewings);
#undef STREAMING_PART

} // namespace ns3::streaming

#endif // STREAMING_USES_H
