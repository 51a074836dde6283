// SPDX-License-Identifier: GPL-2.0-only

#include "flags.h"

#include "../../model/io/text-file.h"
#include "outages.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-ladder-file.h"
#include "ns3/streaming-scheme.h"
#include "ns3/streaming-topology-builder.h"
#include "ns3/streaming-units.h"
#include "ns3/streaming-workload-generator.h"

#include <cctype>
#include <filesystem>

namespace ns3::streaming
{

namespace
{

std::vector<Flag>
MakeFlags()
{
    const std::string module = "ns3::streaming::";
    const std::string proxy = module + "ProxyApplication::";
    const std::string client = module + "ClientApplication::";
    std::vector<Flag> flags{
        {"workload",
         Flag::CHOICE,
         "demo",
         Join(WorkloadGenerator::GetPresetNames(), ","),
         "A generated workload"},
        {"trace",
         Flag::PATH,
         "",
         "",
         "A table of viewings or a server's log, in place of a generated workload"},
        {"catalog",
         Flag::PATH,
         "",
         "",
         "A table of object with duration, size or bitrate, for a trace that lacks them"},
        {"urlPattern",
         Flag::TEXT,
         "",
         "",
         "How a log's paths name numbered segments, each a chunk long, as in "
         "/vod/{object}/{encoding}/seg{segment}.ts"},
        {"sessions", Flag::COUNT, "", "1000000000000", "Only the first so many viewings"},
        {"bitrate",
         Flag::RATE,
         "",
         "",
         "For a trace's objects that have no rate or size (1Mbps), or for all generated ones"},
        {"columns",
         Flag::TEXT,
         "",
         "",
         "The trace's own column names or numbers, as in watch:seen or time:1,object:2,size:3"},
        {"linkColumns",
         Flag::TEXT,
         "",
         "",
         "The same for a link's trace, as in time:1,rate_mbps:2"},
        {"linkTimes",
         Flag::CHOICE,
         "start",
         "start,end",
         "Whether a rate in a link's table holds from its row's time, or up to it"},
        {"linkScale",
         Flag::FACTOR,
         "1",
         "",
         "Multiplies every rate that is read from a link's trace or a map"},
        {"linkGap",
         Flag::TIME,
         "",
         "",
         "Closes longer gaps between the rows of a link's table to the usual step"},
        {"linkOffset",
         Flag::OFFSET,
         "0s",
         "",
         "The time of its link's trace at which each host starts, or random",
         Flag::ACCESS_RATE},
        {"linkDeal",
         Flag::CHOICE,
         "hosts",
         "hosts,runs",
         "Who takes the files of a folder of links in turn: the hosts, or the runs of a sweep",
         Flag::ACCESS_RATE},
        {"segmentColumns",
         Flag::TEXT,
         "",
         "",
         "The same for the table of segment sizes, as in time_ms:3,bytes:4"},
        {"frameRate",
         Flag::FRAME_RATE,
         "",
         "",
         "Frames a second, for a table of segment sizes without times"},
        {"decimal",
         Flag::CHOICE,
         "",
         "point,comma",
         "The decimal sign, for files that leave it open"},
        {"dateOrder",
         Flag::CHOICE,
         "",
         "dmy,mdy",
         "The order in a date, for files that leave it open"},
        {"segmentSizes",
         Flag::PATH,
         "",
         "",
         "A table of segment or frame sizes, for a variable bit rate"},
        {"segmentScale",
         Flag::CHOICE,
         "file",
         "file,object",
         "Whether those sizes stand as in the file, or are scaled to each object's size"},
        {"ladder",
         Flag::LADDER,
         "",
         "",
         "Makes each object a title with these encodings: rates as in 300kbps,750kbps, or a file "
         "or folder of chunk sizes"},
        {"ladderRates",
         Flag::RATES,
         "",
         "",
         "The nominal rates for chunk sizes that come without; their means if unset"},
        {"chunk",
         Flag::TIME,
         "",
         "",
         "The length of a title's chunks; the file's own if unset, or else 4s"},
        {"cache", Flag::SCHEME, "lazy", module + "CachePolicy", "Which bytes stay on disk"},
        {"prefetch",
         Flag::SCHEME,
         "active",
         module + "PrefetchPolicy",
         "When a missing byte is asked for"},
        {"buffer",
         Flag::SCHEME,
         "none",
         module + "BufferPolicy",
         "Which passing bytes stay in memory"},
        {"sharing",
         Flag::SCHEME,
         "unicast",
         module + "SharingPolicy",
         "Who listens to which stream"},
        {"abr",
         Flag::SCHEME,
         "",
         module + "AdaptationPolicy",
         "The rule that picks each chunk's encoding; a fixed rate if unset or none"},
        {"maxBuffer",
         Flag::ATTRIBUTE,
         "25s",
         client + "MaxBuffer",
         "The most media that an adaptive player holds",
         Flag::ADAPTIVE},
        {"abandon",
         Flag::SWITCH,
         "false",
         client + "Abandon",
         "Lets an adaptive player give up a slow chunk for a lower encoding",
         Flag::ADAPTIVE},
        {"fixedClients",
         Flag::COUNT,
         "",
         "100000",
         "Hosts that play at a fixed rate while the others adapt",
         Flag::ADAPTIVE},
        {"cacheSize",
         Flag::SIZE,
         "20%",
         proxy + "CacheSize",
         "The disk: a share of the catalog's bytes, or 10GB, 512MiB, 1000B, 0"},
        {"memorySize",
         Flag::SIZE,
         "5%",
         proxy + "MemorySize",
         "The memory for buffers, spelled likewise"},
        {"clientBuffer",
         Flag::ATTRIBUTE,
         "",
         client + "Buffer",
         "Media that a client can store beyond its playout buffer; no limit if unset",
         Flag::FIXED},
        {"clientChannels",
         Flag::ATTRIBUTE,
         "",
         client + "Channels",
         "Streams that a client can hear at once; no limit if unset or 0",
         Flag::FIXED},
        {"clientRate",
         Flag::CLIENT_RATE,
         "",
         client + "Rate",
         "The media rate that one viewing can receive, or measured; no limit if unset or 0"},
        {"startup",
         Flag::ATTRIBUTE,
         "2s",
         client + "Startup",
         "Media that a client holds before it plays",
         Flag::FIXED},
        {"giveUp",
         Flag::ATTRIBUTE,
         "",
         client + "Patience",
         "The wait after which a viewer gives up; never if unset or 0",
         Flag::BACKBONE},
        {"network",
         Flag::CHOICE,
         "packet",
         "packet,backbone,ideal",
         "Packets on every link, on the backbone alone, or nowhere"},
        {"topology",
         Flag::SCHEME,
         "tree",
         module + "TopologyBuilder",
         "How the hosts reach their proxy, or a network of your own",
         Flag::ACCESS},
        {"clients",
         Flag::COUNT,
         "10",
         "100000",
         "Hosts; each runs any number of viewings. If unset, edges get equally many, and a map's "
         "nodes one each"},
        {"origins",
         Flag::COUNT,
         "1",
         "1000",
         "Origins, each with a backbone link and a part of the catalog"},
        {"backbone", Flag::RATE, "1Gbps", "", "The backbone's rate", Flag::NO_MAP},
        {"backboneDelay", Flag::TIME, "20ms", "", "The backbone's delay, one way", Flag::NO_MAP},
        {"backboneTrace",
         Flag::PATH,
         "",
         "",
         "The backbone's rate over time: a table, or a Mahimahi or Sabre file"},
        {"access",
         Flag::RATE,
         "1Gbps",
         "",
         "The rate of each host's link, or of the LAN",
         Flag::ACCESS_RATE},
        {"accessDelay",
         Flag::TIME,
         "2ms",
         "",
         "The delay of each host's link, one way",
         Flag::ACCESS},
        {"accessTrace",
         Flag::PATH,
         "",
         "",
         "The rate of each host's link over time, in such a file or a folder of them",
         Flag::ACCESS_RATE},
        {"trunk",
         Flag::RATE,
         "",
         "",
         "The rate from the proxy to the tree's router; that of all hosts together if unset",
         Flag::ACCESS},
        {"edges",
         Flag::COUNT,
         "",
         "1000",
         "Proxies behind one hub, among which the hosts are dealt"},
        {"metro",
         Flag::RATE,
         "1Gbps",
         "",
         "The rate from the hub to the edges' router, and from there to each edge",
         Flag::EDGES},
        {"metroDelay",
         Flag::TIME,
         "2ms",
         "",
         "The delay of each of those links, one way",
         Flag::EDGES},
        {"parentCache",
         Flag::SCHEME,
         "",
         module + "CachePolicy",
         "The cache of a parent proxy; this flag or one of the next five puts one on the hub"},
        {"parentCacheSize", Flag::SIZE, "", "", "The parent's disk; 20% if unset"},
        {"parentPrefetch", Flag::SCHEME, "", module + "PrefetchPolicy", "The parent's prefetcher"},
        {"parentBuffer", Flag::SCHEME, "", module + "BufferPolicy", "The parent's buffer scheme"},
        {"parentMemorySize", Flag::SIZE, "", "", "The parent's memory; 5% if unset"},
        {"parentSharing",
         Flag::SCHEME,
         "",
         module + "SharingPolicy",
         "The parent's sharing scheme"},
        {"siblings",
         Flag::CHOICE,
         "none",
         "none,hash",
         "With hash, each object has one home among the edges, and the others fetch it from there"},
        {"fail",
         Flag::OUTAGES,
         "",
         "",
         "Servers that stop, and for how long, as in edge1@300s or hub@300s+60s, with commas "
         "between"},
        {"map", Flag::PATH, "", "", "A network's nodes and links, as GML or as a table"},
        {"mapRate",
         Flag::RATE,
         "",
         "",
         "The rate of those links of the map that have none",
         Flag::MAP},
        {"originAt",
         Flag::TEXT,
         "",
         "",
         "The origin's node of the map, by label or id; the most central if unset",
         Flag::MAP},
        {"parentAt", Flag::TEXT, "", "", "The node of a parent proxy", Flag::MAP},
        {"proxiesAt",
         Flag::TEXT,
         "",
         "",
         "The nodes of the proxies, with commas between; all the others if unset or all",
         Flag::MAP},
        {"proxyCount",
         Flag::COUNT,
         "",
         "5000",
         "In place of that list, so many nodes, chosen to be near the hosts",
         Flag::MAP},
        {"loss", Flag::CHANCE, "0", "", "Packet loss on every link, both ways, as in 0.01 or 1%"},
        {"transport",
         Flag::ATTRIBUTE,
         "tcp",
         proxy + "Transport",
         "What carries fetches on the backbone: tcp or udp",
         Flag::BACKBONE},
        {"clientTransport",
         Flag::ATTRIBUTE,
         "udp",
         client + "Transport",
         "What carries unicast between proxy and client: udp or tcp; tcp if unset and players "
         "adapt, or else udp",
         Flag::ACCESS},
        {"pathLimit",
         Flag::ATTRIBUTE,
         "viewing",
         proxy + "PathLimit",
         "Who has an object's path rate: each viewing, or each fetch",
         Flag::BACKBONE},
        {"tcp",
         Flag::CHOICE,
         "cubic",
         "bbr,bic,cubic,newreno,vegas",
         "TCP's congestion control",
         Flag::BACKBONE},
        {"tcpWindow",
         Flag::ATTRIBUTE,
         "",
         proxy + "TcpWindow",
         "The most bytes in flight on a TCP connection; suits the backbone if unset",
         Flag::BACKBONE},
        {"connections",
         Flag::ATTRIBUTE,
         "",
         proxy + "Connections",
         "TCP connections to each origin; as many as fill the backbone if unset",
         Flag::BACKBONE},
        {"crossFlows", Flag::COUNT, "", "1000", "Endless TCP flows that compete for the backbone"},
        {"packetSize",
         Flag::ATTRIBUTE,
         "1400",
         proxy + "PacketSize",
         "Media bytes a packet",
         Flag::BACKBONE},
        {"warmup",
         Flag::TIME,
         "0s",
         "",
         "Viewings that arrive earlier are left out of the metrics"},
        {"plotObject",
         Flag::TEXT,
         "",
         "",
         "The object or title that the report shows in detail; the most viewed if unset"},
        {"RngSeed",
         Flag::COUNT,
         std::to_string(RngSeedManager::GetSeed()),
         "4000000000",
         "ns-3's seed"},
        {"RngRun",
         Flag::TEXT,
         std::to_string(RngSeedManager::GetRun()),
         "",
         "ns-3's run number; in a sweep, the first"},
    };
    const TypeId generator = WorkloadGenerator::GetTypeId();
    for (std::size_t i = 0; i < generator.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation attribute = generator.GetAttribute(i);
        flags.push_back({ToLower(attribute.name.substr(0, 1)) + attribute.name.substr(1),
                         Flag::GENERATOR,
                         FormatDefault(attribute),
                         generator.GetAttributeFullName(i),
                         attribute.help});
    }
    // The name before the point keeps a user's flags apart from all that a later release may add.
    const TypeId builder = TopologyBuilder::GetTypeId();
    for (const AttributePath& attribute : ListAttributes())
    {
        const std::string& name = attribute.information.name;
        if (attribute.declaring.IsChildOf(builder))
        {
            flags.push_back({GetSchemeName(builder, attribute.declaring) + '.' +
                                 ToLower(name.substr(0, 1)) + name.substr(1),
                             Flag::ATTRIBUTE,
                             FormatDefault(attribute.information),
                             attribute.GetDeclaredName(),
                             attribute.information.help});
        }
    }
    return flags;
}

} // namespace

double
ParseFrameRate(const std::string& text)
{
    const std::vector<std::string> parts = Split(text.substr(0, ToLower(text).rfind("fps")), '/');
    const double rate =
        ParseNumber(parts.front()) / (parts.size() == 2 ? ParseNumber(parts.back()) : 1);
    if (parts.size() > 2 || !(rate > 0 && rate <= 1e6))
    {
        throw InputError("'" + text + "' is not a frame rate such as 25 or 30000/1001");
    }
    return rate;
}

const std::vector<Flag>&
GetFlags()
{
    static const std::vector<Flag> flags = MakeFlags();
    return flags;
}

const Flag*
FindFlag(const std::string& name)
{
    // Origins follow the proxy's packet size and window.
    const std::string origin = "ns3::streaming::OriginApplication::";
    const std::string wanted = name == origin + "PacketSize"  ? "packetSize"
                               : name == origin + "TcpWindow" ? "tcpWindow"
                                                              : name;
    for (const Flag& flag : GetFlags())
    {
        if (flag.name == wanted || (flag.kind != Flag::SCHEME && flag.detail == wanted &&
                                    wanted.find("::") != wanted.npos))
        {
            return &flag;
        }
    }
    return nullptr;
}

void
Flag::Check(const std::string& value) const
{
    switch (kind)
    {
    case TEXT:
    case PATH:
        if (name == "RngRun" && ParseCount(value) > 1'000'000'000'000)
        {
            throw InputError("'" + value + "' is too large");
        }
        break;
    case CHOICE:
        if (const auto choices = Split(detail, ',');
            std::count(choices.begin(), choices.end(), value) == 0)
        {
            throw InputError("unknown value '" + value + "'; known: " + Join(choices, ", "));
        }
        break;
    case SCHEME:
        if (name != "abr" || value != "none")
        {
            FindScheme(TypeId::LookupByName(detail), value);
        }
        break;
    case LADDER:
    case RATES:
        if (!IsFile(value))
        {
            ParseLadder(value);
        }
        break;
    case ATTRIBUTE:
    case SWITCH:
    case GENERATOR:
        ParseAttribute(*FindAttribute(detail).value().information.checker, value);
        break;
    case COUNT:
        if (ParseCount(value) == 0 || ParseCount(value) > ParseCount(detail))
        {
            throw InputError("'" + value + "' is not from 1 to " + detail);
        }
        break;
    case SIZE:
        ParseSize(value, 0);
        break;
    case TIME:
        ParseSeconds(value);
        break;
    case OFFSET:
        if (value != "random")
        {
            ParseSeconds(value);
        }
        break;
    case FACTOR:
        if (!(ParseShare(value) > 0 && ParseShare(value) <= 1e6))
        {
            throw InputError("'" + value + "' is not a factor above 0, such as 0.95");
        }
        break;
    case RATE:
        if (ParseBitRate(value) < 1000)
        {
            throw InputError("'" + value + "' is below 1kbps; a rate without a unit is in bit/s");
        }
        break;
    case CLIENT_RATE:
        ParseClientRate(value);
        break;
    case CHANCE:
        if (ParseShare(value) > 1)
        {
            throw InputError("'" + value + "' is not from 0 to 1, or from 0% to 100%");
        }
        break;
    case FRAME_RATE:
        ParseFrameRate(value);
        break;
    case OUTAGES:
        ParseOutages(value);
        break;
    }
}

std::string
Flag::Spell(const std::string& value) const
{
    const std::vector<std::string> words = kind == SCHEME
                                               ? ListSchemes(TypeId::LookupByName(detail))
                                           : kind == CHOICE ? Split(detail, ',')
                                                            : std::vector<std::string>();
    const std::string lower = ToLower(value);
    const bool isWord =
        std::count(words.begin(), words.end(), lower) > 0 || (kind == SCHEME && lower == "none") ||
        (kind == CLIENT_RATE && lower == "measured") || (kind == OFFSET && lower == "random") ||
        (kind == ATTRIBUTE && (lower == "tcp" || lower == "udp"));
    return isWord ? lower : value;
}

bool
Flag::IsFile(const std::string& value) const
{
    if (kind != LADDER || value.empty())
    {
        return kind == PATH && !value.empty();
    }
    // A list with a slip in it should be refused as a list, and not as a missing file.
    std::error_code ignored;
    const std::string extension = std::filesystem::path(value).extension();
    return std::isdigit(static_cast<unsigned char>(value.front())) == 0 ||
           std::filesystem::exists(value, ignored) ||
           (extension.size() > 1 && std::isalpha(static_cast<unsigned char>(extension[1])) != 0);
}

} // namespace ns3::streaming
