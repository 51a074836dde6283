// SPDX-License-Identifier: GPL-2.0-only

#include "setting-warnings.h"

#include "../../model/io/text-file.h"
#include "../../model/network/tcp-wire.h"
#include "flags.h"
#include "run-inputs.h"
#include "run-options.h"

#include "ns3/streaming-topology-builder.h"
#include "ns3/streaming-units.h"

#include <algorithm>
#include <iostream>

namespace ns3::streaming
{

namespace
{

const std::string IDLE = "has no effect with this network and these schemes";

bool
BeginsWithAny(const std::string& name, const std::string& beginnings)
{
    const std::vector<std::string> words = Split(beginnings, ' ');
    return std::any_of(words.begin(), words.end(), [&name](const std::string& word) {
        return name.rfind("ns3::" + word, 0) == 0;
    });
}

bool
IsA(TypeId type, TypeId other)
{
    return type == other || type.IsChildOf(other);
}

bool
IsParentsScheme(TypeId type, const Settings& settings)
{
    const ParentOptions parent = MakeParentOptions(settings);
    return IsA(FindScheme(CachePolicy::GetTypeId(), parent.cache), type) ||
           IsA(FindScheme(PrefetchPolicy::GetTypeId(), parent.prefetch), type) ||
           IsA(FindScheme(BufferPolicy::GetTypeId(), parent.buffer), type) ||
           IsA(FindScheme(SharingPolicy::GetTypeId(), parent.sharing), type);
}

bool
IsInScope(Flag::Scope scope, const Settings& settings, const RunOptions& options)
{
    switch (scope)
    {
    case Flag::BACKBONE:
        return options.network != RunOptions::IDEAL;
    case Flag::ACCESS:
        return options.network == RunOptions::PACKET;
    case Flag::ACCESS_RATE:
        return options.network == RunOptions::PACKET || (options.network == RunOptions::BACKBONE &&
                                                         options.hasLadder && !settings.Has("map"));
    case Flag::NO_MAP:
        return options.network != RunOptions::IDEAL && !settings.Has("map");
    case Flag::EDGES:
        return options.network != RunOptions::IDEAL && settings.Has("edges");
    case Flag::ADAPTIVE:
        return options.adaptation.has_value();
    case Flag::FIXED:
        return options.fixedHosts > 0;
    default:
        return true;
    }
}

/// @return why a flag does nothing, or an empty text
std::string
ExplainIdleFlag(const Flag& flag, const Settings& settings, const RunOptions& options)
{
    if ((flag.name == "minRate" || flag.name == "maxRate") && settings.Has("bitrate"))
    {
        return "is overridden by --bitrate";
    }
    if (flag.name == "tcp" && settings.GetGiven().count("ns3::TcpL4Protocol::SocketType") > 0)
    {
        return "is overridden by --ns3::TcpL4Protocol::SocketType";
    }
    if (flag.kind == Flag::CLIENT_RATE && !options.clientRate)
    {
        // No other network has a link to measure, and an adaptive player has its own way.
        return options.network == RunOptions::PACKET && options.fixedHosts > 0 ? "" : IDLE;
    }
    if (const auto attribute = FindAttribute(flag.detail);
        attribute && attribute->declaring.IsChildOf(TopologyBuilder::GetTypeId()))
    {
        return IsA(options.topology, attribute->declaring) ? ""
                                                           : "has no effect with this --topology";
    }
    if (options.hasOwnTopology && flag.scope != Flag::ADAPTIVE && flag.scope != Flag::FIXED)
    {
        return "";
    }

    const bool isShaped = flag.name == "topology" || flag.name == "trunk";
    return IsInScope(flag.scope, settings, options) && !(isShaped && settings.Has("map")) &&
                   (flag.name != "trunk" || settings.Get("topology") == "tree")
               ? ""
               : IDLE;
}

/// @return what sets one of ns-3's attributes on each object, whatever its default
std::string
FindOverride(const std::string& name)
{
    static const std::vector<std::pair<std::string, std::string>> overrides{
        {"PointToPointNetDevice::DataRate", "--backbone, --access and --trunk"},
        {"PointToPointChannel::Delay", "--backboneDelay and --accessDelay"},
        {"CsmaChannel::DataRate", "--access"},
        {"CsmaChannel::Delay", "--accessDelay"},
        {"PointToPointNetDevice::Mtu CsmaNetDevice::Mtu TcpSocket::SegmentSize "
         "BulkSendApplication::SendSize",
         "--packetSize"},
        {"TcpSocket::SndBufSize TcpSocket::RcvBufSize", "--tcpWindow"},
        {"TcpSocketBase::Timestamp TcpSocket::DataRetries TcpSocket::ConnCount",
         "the streaming connections, which set their own"},
        {"DropTailQueue Queue",
         "queues sized for each link's rate and delay, as --backbone and --backboneDelay give "
         "them"},
        {"RateErrorModel::ErrorRate RateErrorModel::ErrorUnit", "--loss"},
    };
    const auto found = std::find_if(overrides.begin(), overrides.end(), [&name](const auto& entry) {
        return BeginsWithAny(name, entry.first);
    });
    return found == overrides.end() ? "" : found->second;
}

/// @return whether a run with packets has objects of one of ns-3's own types
bool
IsBuilt(TypeId type, const Settings& settings, const RunOptions& options)
{
    const std::string name = type.GetName();
    if (type.IsChildOf(TypeId::LookupByName("ns3::TcpCongestionOps")))
    {
        return IsA(TypeId::LookupByName(options.tcp), type);
    }
    return BeginsWithAny(name, "Application Ipv4L3 Node PointToPoint Rtt Socket Tcp Udp")
               ? !BeginsWithAny(name, "UdpEcho UdpClient UdpServer UdpTrace")
           : BeginsWithAny(name, "Arp Csma")
               ? options.network == RunOptions::PACKET && settings.Get("topology") == "lan"
           : BeginsWithAny(name, "BulkSend PacketSink")
               ? options.crossFlows > 0
               : name == "ns3::Ipv4" || (BeginsWithAny(name, "ErrorModel RateErrorModel") &&
                                         ParseShare(settings.Get("loss")) > 0);
}

/// @return why a setting does nothing, or an empty text
std::string
ExplainIdleness(const std::string& name, const Settings& settings)
{
    const RunOptions options(settings);
    if (const Flag* flag = FindFlag(name))
    {
        return ExplainIdleFlag(*flag, settings, options);
    }
    const std::optional<AttributePath> attribute = FindAttribute(name);
    // Nobody knows what a user's topology is made of.
    if (!attribute || attribute->named.GetGroupName() == "Core" || options.hasOwnTopology)
    {
        return "";
    }
    if (IsScheme(attribute->named))
    {
        return options.Uses(attribute->named) ||
                       (options.hasParent && IsParentsScheme(attribute->named, settings))
                   ? ""
                   : IDLE;
    }
    if (BeginsWithAny(
            name,
            "streaming::ProxyApplication::ChunkPacing streaming::ClientApplication::StallWeight "
            "streaming::ClientApplication::ShortHalfLife "
            "streaming::ClientApplication::ShareConnection "
            "streaming::ClientApplication::LongHalfLife"))
    {
        return options.adaptation ? "" : IDLE;
    }
    if (BeginsWithAny(name, "streaming::IdealNetwork"))
    {
        return options.network == RunOptions::IDEAL ? "" : IDLE;
    }
    if (attribute->named.GetGroupName() == "Streaming" && attribute->named != attribute->declaring)
    {
        return "has no effect; --" + attribute->GetDeclaredName() +
               " sets it for all applications, and their helpers for one";
    }
    if (attribute->named.GetGroupName() == "Streaming" || !BeginsWithAny(name, ""))
    {
        return "";
    }
    if (options.network == RunOptions::IDEAL)
    {
        return IDLE;
    }
    if (const std::string source = FindOverride(attribute->GetDeclaredName()); !source.empty())
    {
        return "is overridden by " + source;
    }
    return IsBuilt(attribute->named, settings, options)
               ? ""
               : "has no effect: this run has no " + attribute->named.GetName();
}

/// @return how a setting is read otherwise than it was likely meant, or an empty text
std::string
ExplainSurprise(const std::string& name, const Settings& settings)
{
    const std::string key = Settings::GetKey(name);
    if ((key == "backboneDelay" || key == "accessDelay" || key == "metroDelay") &&
        settings.Get(key).find_first_not_of("0123456789.") == std::string::npos &&
        ParseSeconds(settings.Get(key)) >= 1)
    {
        const std::string value = settings.Get(key);
        return "is taken as " + value + " s; for milliseconds, write " + value + "ms";
    }
    if (BeginsWithAny(key, "streaming::ProxyApplication::Port streaming::OriginApplication::Port"))
    {
        return "is for programs of your own; the simulator's peers call only the default port";
    }
    if (key == "loss" && settings.Get("network") == "backbone" && ParseShare(settings.Get(key)) > 0)
    {
        return settings.Has("map") || settings.Has("edges")
                   ? "spares the viewers' own links, since --network=backbone has none"
                   : "applies to the backbone alone, since --network=backbone has no links to the "
                     "viewers";
    }
    if (key == "clients" && settings.Has("edges") &&
        ParseCount(settings.Get(key)) < ParseCount(settings.Get("edges")))
    {
        return "is less than --edges, so some edges have no viewers";
    }
    if (key == "fail" && settings.Get("network") == "backbone" && settings.Has("edges") &&
        ParseCount(settings.Get("edges")) > 1 &&
        settings.Get(key).find("edge") != std::string::npos)
    {
        return "has the players of an edge attach to the next, since --network=backbone; the links "
               "between are left out";
    }
    if (RunOptions(settings).hasOwnTopology &&
        (key == "linkOffset" || (key == "accessTrace" && ListAccessFiles(settings).size() > 1)))
    {
        return "reaches your topology only if that calls TopologyOptions::GetAccessSchedule for "
               "each host";
    }
    if (const uint32_t hosts = RunOptions(settings).hosts;
        key == "accessTrace" && hosts > 0 && ListAccessFiles(settings).size() > hosts)
    {
        return "has more links than there are --clients, so only the first " +
               std::to_string(hosts) + " are used";
    }
    if (key == "tcpWindow")
    {
        const uint32_t least = TcpWire::GetLeastWindow(settings.GetCount("packetSize"));
        if (const uint64_t window = settings.GetCount(key); window > 0 && window < least)
        {
            return "is raised from " + std::to_string(window) + " to " + std::to_string(least) +
                   " bytes, which is four packets";
        }
    }
    return "";
}

} // namespace

void
WarnOfSettings(const Experiment& experiment, const Settings& typed)
{
    std::vector<std::string> names = experiment.GetVariedNames();
    for (const auto& given : typed.GetGiven())
    {
        // A campaign tool passes every default.
        if (const Flag* flag = FindFlag(given.first);
            !flag || given.second != Settings::GetFixedDefault(flag->name))
        {
            names.push_back(given.first);
        }
    }
    for (const std::string& name : names)
    {
        std::set<std::string> reasons;
        std::set<std::string> remarks;
        for (uint64_t point = 0; point < experiment.GetPointCount(); ++point)
        {
            const Settings settings = experiment.GetSettings(point, 0);
            reasons.insert(ExplainIdleness(name, settings));
            remarks.insert(ExplainSurprise(name, settings));
        }
        remarks.erase("");
        for (const std::string& remark : reasons.count("") > 0 ? remarks : reasons)
        {
            std::cerr << "warning: --" << name << ' ' << remark << '\n';
        }
    }
}

} // namespace ns3::streaming
