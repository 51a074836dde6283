// SPDX-License-Identifier: GPL-2.0-only

#include "run-options.h"

#include "../topology/ready-topologies.h"
#include "flags.h"

#include "ns3/nstime.h"
#include "ns3/streaming-buffer-policy.h"
#include "ns3/streaming-cache-policy.h"
#include "ns3/streaming-dynamic-adaptation.h"
#include "ns3/streaming-prefetch-policy.h"
#include "ns3/streaming-scheme.h"
#include "ns3/streaming-sharing-policy.h"
#include "ns3/streaming-topology-builder.h"
#include "ns3/streaming-units.h"

#include <array>

namespace ns3::streaming
{

namespace
{

/// Reads a flag that stands for an attribute, as that attribute will.
double
GetSeconds(const Settings& settings, const std::string& flag)
{
    const AttributeChecker& checker = *FindAttribute(FindFlag(flag)->detail)->information.checker;
    return DynamicCast<TimeValue>(ParseAttribute(checker, settings.Get(flag)))->Get().GetSeconds();
}

bool
HasParent(const Settings& settings)
{
    const std::array flags{"parentAt",
                           "parentCache",
                           "parentCacheSize",
                           "parentPrefetch",
                           "parentBuffer",
                           "parentMemorySize",
                           "parentSharing"};
    return std::any_of(flags.begin(), flags.end(), [&settings](const char* flag) {
        return settings.Has(flag);
    });
}

std::string
GetTcp(const Settings& settings)
{
    static const std::map<std::string, std::string> tcps{{"bbr", "TcpBbr"},
                                                         {"bic", "TcpBic"},
                                                         {"cubic", "streaming::RfcCubic"},
                                                         {"newreno", "TcpLinuxReno"},
                                                         {"vegas", "TcpVegas"}};
    const auto given = settings.GetGiven().find("ns3::TcpL4Protocol::SocketType");
    return given != settings.GetGiven().end() ? given->second
                                              : "ns3::" + tcps.at(settings.Get("tcp"));
}

} // namespace

RunOptions::RunOptions(const Settings& settings)
    : network(settings.Get("network") == "ideal"      ? IDEAL
              : settings.Get("network") == "backbone" ? BACKBONE
                                                      : PACKET),
      cache(FindScheme(CachePolicy::GetTypeId(), settings.Get("cache"))),
      prefetch(FindScheme(PrefetchPolicy::GetTypeId(), settings.Get("prefetch"))),
      buffer(FindScheme(BufferPolicy::GetTypeId(), settings.Get("buffer"))),
      sharing(FindScheme(SharingPolicy::GetTypeId(), settings.Get("sharing"))),
      topology(FindScheme(TopologyBuilder::GetTypeId(), settings.Get("topology"))),
      hasOwnTopology(!IsReadyTopology(topology)),
      hasParent(HasParent(settings)),
      hasOneProxy(!hasOwnTopology && !hasParent && !settings.Has("map") &&
                  (!settings.Has("edges") || ParseCount(settings.Get("edges")) == 1)),
      tcp(GetTcp(settings)),
      cacheSize(settings.Get("cacheSize")),
      startup(GetSeconds(settings, "startup")),
      warmup(ParseSeconds(settings.Get("warmup"))),
      setsClientChannels(settings.Has("clientChannels")),
      hasLadder(settings.Has("ladder")),
      clientRate(settings.Has("clientRate") ? ParseClientRate(settings.Get("clientRate"))
                                            : UNLIMITED),
      hosts(settings.Has("clients") ? ParseCount(settings.Get("clients")) : 0),
      fixedHosts(!settings.Adapts()             ? std::numeric_limits<uint32_t>::max()
                 : settings.Has("fixedClients") ? ParseCount(settings.Get("fixedClients"))
                                                : 0),
      crossFlows(settings.Has("crossFlows") ? ParseCount(settings.Get("crossFlows")) : 0),
      hasSiblings(settings.Get("siblings") == "hash"),
      outages(settings.Has("fail") ? ParseOutages(settings.Get("fail")) : std::vector<Outage>{})
{
    if (settings.Adapts())
    {
        adaptation = FindScheme(AdaptationPolicy::GetTypeId(), settings.Get("abr"));
    }
    if (settings.Has("clientBuffer"))
    {
        clientBuffer = GetSeconds(settings, "clientBuffer");
    }
}

bool
RunOptions::Uses(TypeId scheme) const
{
    std::vector<TypeId> chosen{cache, prefetch, buffer, sharing, adaptation.value_or(cache)};
    if (adaptation == DynamicAdaptation::GetTypeId())
    {
        chosen.insert(chosen.end(),
                      {ThroughputAdaptation::GetTypeId(), BolaAdaptation::GetTypeId()});
    }
    return std::any_of(chosen.begin(), chosen.end(), [scheme](TypeId type) {
        return type == scheme || type.IsChildOf(scheme);
    });
}

bool
IsScheme(TypeId type)
{
    return type.IsChildOf(CachePolicy::GetTypeId()) ||
           type.IsChildOf(PrefetchPolicy::GetTypeId()) ||
           type.IsChildOf(BufferPolicy::GetTypeId()) ||
           type.IsChildOf(SharingPolicy::GetTypeId()) ||
           type.IsChildOf(AdaptationPolicy::GetTypeId());
}

} // namespace ns3::streaming
