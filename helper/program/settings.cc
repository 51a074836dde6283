// SPDX-License-Identifier: GPL-2.0-only

#include "settings.h"

#include "../../model/io/text-file.h"
#include "flags.h"
#include "run-options.h"

#include "ns3/config.h"
#include "ns3/global-value.h"
#include "ns3/object-factory.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/streaming-buffer-policy.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-sharing-policy.h"
#include "ns3/streaming-units.h"
#include "ns3/streaming-workload-generator.h"

#include <filesystem>

namespace ns3::streaming
{

namespace
{

/// The networks that go with some workloads.
const std::map<std::string, std::map<std::string, std::string>> NETWORKS{
    {"demo", {{"backbone", "8Mbps"}}},
    {"testbed", {{"backbone", "10Mbps"}, {"access", "100Mbps"}, {"clients", "15"}}},
};

GlobalValue*
FindGlobal(const std::string& name)
{
    const auto found =
        std::find_if(GlobalValue::Begin(), GlobalValue::End(), [&name](const GlobalValue* global) {
            return global->GetName() == name;
        });
    return found == GlobalValue::End() ? nullptr : *found;
}

} // namespace

std::string
Settings::GetKey(const std::string& name)
{
    const Flag* flag = FindFlag(name);
    return flag ? flag->name : name;
}

void
Settings::Set(const std::string& name, const std::string& value)
{
    const Flag* flag = FindFlag(name);
    const std::optional<AttributePath> attribute = flag ? std::nullopt : FindAttribute(name);
    const GlobalValue* global = FindGlobal(name);
    if (!flag && !attribute && !global)
    {
        throw InputError("unknown flag or attribute --" + name + "; --PrintHelp lists the flags");
    }
    if (attribute ? IsBlank(attribute->information, value) : value.empty())
    {
        m_given.erase(GetKey(name));
        return;
    }
    try
    {
        if (value.find_first_of("\r\n") != value.npos)
        {
            throw InputError("a value cannot hold a line break");
        }
        if (flag)
        {
            flag->Check(flag->Spell(value));
        }
        else
        {
            ParseAttribute(attribute ? *attribute->information.checker : *global->GetChecker(),
                           value);
        }
    }
    catch (const InputError& error)
    {
        throw InputError("--" + name + ": " + error.what());
    }
    m_given[GetKey(name)] = flag ? flag->Spell(value) : value;
}

bool
Settings::FollowsWorkload(const std::string& flag)
{
    const Flag* known = FindFlag(flag);
    return (known && known->kind == Flag::GENERATOR) || flag == "workload" || flag == "trace" ||
           flag == "bitrate" || NETWORKS.at("testbed").count(flag) > 0;
}

std::string
Settings::GetFixedDefault(const std::string& flag)
{
    return FollowsWorkload(flag) || flag == "clientTransport" ? "" : FindFlag(flag)->initial;
}

void
Settings::MakeWayFor(const std::string& flag)
{
    if (flag == "edges" || flag == "map")
    {
        Settings defaults = *this;
        defaults.m_given.erase("clients");
        *this = defaults.Get("clients") == Get("clients") ? defaults : *this;
    }
    if (flag == "proxiesAt" || flag == "proxyCount")
    {
        m_given.erase(flag == "proxiesAt" ? "proxyCount" : "proxiesAt");
    }
}

void
Settings::Override(const Settings& other)
{
    const auto differs = [&](const char* flag) {
        return other.m_given.count(flag) > 0 && other.Get(flag) != Get(flag);
    };
    if (differs("workload") || (differs("trace") && !Has("trace")))
    {
        Settings defaults;
        defaults.m_given[Has("trace") ? "trace" : "workload"] =
            Get(Has("trace") ? "trace" : "workload");
        for (const auto& [name, value] : std::map(m_given))
        {
            if (FollowsWorkload(name) && value == defaults.Get(name))
            {
                m_given.erase(name);
            }
        }
    }
    for (const auto& given : other.m_given)
    {
        if (FindFlag(given.first) && differs(given.first.c_str()))
        {
            MakeWayFor(given.first);
        }
    }
    if (differs("abr") && Get("clientTransport") == (Adapts() ? "tcp" : "udp"))
    {
        m_given.erase("clientTransport");
    }
    for (const auto& [name, value] : other.m_given)
    {
        m_given[name] = value;
    }
}

std::string
Settings::Get(const std::string& name) const
{
    if (const auto given = m_given.find(name);
        given != m_given.end() && (name != "clientTransport" || given->second != "auto"))
    {
        return given->second;
    }
    if (name == "clientTransport" && Adapts())
    {
        return "tcp";
    }
    if (name == "clients" && (Has("map") || Has("edges")))
    {
        // Viewings go to the hosts in turn, so equally many hosts give the edges an equal load.
        const uint64_t edges = Has("edges") ? ParseCount(Get("edges")) : 0;
        return edges == 0
                   ? ""
                   : std::to_string((ParseCount(GetDefault(name)) + edges - 1) / edges * edges);
    }
    return GetDefault(name);
}

std::string
Settings::GetDefault(const std::string& name) const
{
    const Flag& flag = *FindFlag(name);
    if (m_given.count("trace") > 0)
    {
        return name == "bitrate"                                    ? "1Mbps"
               : name == "workload" || flag.kind == Flag::GENERATOR ? ""
                                                                    : flag.initial;
    }
    if (name == "workload")
    {
        return flag.initial;
    }
    const std::string workload = Get("workload");
    const auto network = NETWORKS.find(workload);
    if (network != NETWORKS.end() && network->second.count(name) > 0)
    {
        return network->second.at(name);
    }
    const WorkloadGenerator::Preset& preset = WorkloadGenerator::GetPreset(workload);
    const auto found = flag.kind == Flag::GENERATOR
                           ? preset.find(flag.detail.substr(flag.detail.rfind(':') + 1))
                           : preset.end();
    return found != preset.end() ? found->second : flag.initial;
}

uint64_t
Settings::GetCount(const std::string& flag) const
{
    return Has(flag) ? ParseCountOf(FindFlag(flag)->detail, Get(flag)) : 0;
}

std::string
Settings::DescribeChanges() const
{
    // These decide the defaults of others.
    Settings defaults;
    for (const char* name : {"workload", "trace", "abr", "edges", "map"})
    {
        if (m_given.count(name) > 0)
        {
            defaults.m_given[name] = m_given.at(name);
        }
    }
    std::vector<std::string> changes;
    for (const auto& [name, value] : m_given)
    {
        const Flag* flag = FindFlag(name);
        const std::optional<AttributePath> attribute = FindAttribute(name);
        const std::string initial =
            flag ? (defaults.m_given.count(name) > 0 ? flag->initial : defaults.Get(name))
            : attribute && attribute->named == attribute->declaring
                ? FormatDefault(attribute->information)
                : "";
        if (value != initial)
        {
            // A report may be published, and its reader has no use for the folder.
            changes.push_back("--" + name + '=' +
                              (flag && flag->IsFile(value)
                                   ? std::filesystem::path(value).filename().string()
                                   : value));
        }
    }
    return changes.empty() ? "All settings are the defaults."
                           : "Settings that differ from the defaults: " + Join(changes, " ");
}

void
Settings::Check() const
{
    for (const auto& [name, value] : m_given)
    {
        const Flag* flag = FindFlag(name);
        if (Has("trace") && (name == "workload" || (flag && flag->kind == Flag::GENERATOR)))
        {
            throw InputError("--" + name +
                             " is for generated workloads, and cannot go with --trace");
        }
    }

    // A socket that drops every packet of media, and no other, would keep a run going for ever.
    constexpr uint64_t HEADER_ROOM = 64;
    if (const auto buffer = m_given.find("ns3::UdpSocket::RcvBufSize");
        buffer != m_given.end() &&
        ParseCountOf(buffer->first, buffer->second) < GetCount("packetSize") + HEADER_ROOM)
    {
        throw InputError("--" + buffer->first + " has no room for a packet of --packetSize");
    }
    const bool hasLink = Has("accessTrace") || Has("backboneTrace");
    for (const auto& [flag, isMet, needs] :
         {std::tuple{"linkColumns", hasLink, "--accessTrace or --backboneTrace"},
          {"columns", Has("trace"), "--trace"},
          {"catalog", Has("trace"), "--trace"},
          {"urlPattern", Has("trace"), "--trace"},
          {"linkGap", hasLink, "--accessTrace or --backboneTrace"},
          {"linkTimes", hasLink, "--accessTrace or --backboneTrace"},
          {"linkScale", hasLink || Has("map"), "--accessTrace, --backboneTrace or --map"},
          {"linkOffset", Has("accessTrace"), "--accessTrace"},
          {"linkDeal", Has("accessTrace"), "--accessTrace"},
          {"ladderRates",
           FindFlag("ladder")->IsFile(Get("ladder")),
           "a file or folder as --ladder"},
          {"segmentColumns", Has("segmentSizes"), "--segmentSizes"},
          {"frameRate", Has("segmentSizes"), "--segmentSizes"}})
    {
        if (!isMet && Get(flag) != FindFlag(flag)->initial)
        {
            throw InputError(std::string("--") + flag + " needs " + needs);
        }
    }

    if (Has("accessTrace") && Get("topology") == "lan")
    {
        throw InputError("--accessTrace needs point-to-point links: --topology=tree or star");
    }
    CheckTopology();
    CheckAdaptation();
}

void
Settings::CheckTopology() const
{
    const RunOptions options(*this);
    if (options.network == RunOptions::IDEAL && !options.hasOneProxy)
    {
        throw InputError("the ideal network has one proxy and no topology; use --network=backbone");
    }
    if (options.network == RunOptions::IDEAL && !options.outages.empty())
    {
        throw InputError("--fail needs a network with timing; use --network=backbone");
    }
    if (options.hasSiblings && !options.hasOwnTopology && !Has("edges") && !Has("map"))
    {
        throw InputError("--siblings needs several proxies: --edges or --map");
    }
    if (Has("proxiesAt") && Has("proxyCount"))
    {
        throw InputError("--proxiesAt and --proxyCount cannot go together");
    }
    if (options.hasOwnTopology)
    {
        return;
    }
    for (const auto& [name, value] : m_given)
    {
        const Flag* flag = FindFlag(name);
        if (flag && flag->scope == Flag::MAP && !Has("map"))
        {
            throw InputError("--" + name + " needs --map");
        }
        if (flag && name.rfind("parent", 0) == 0 && !Has("edges") && !Has("parentAt"))
        {
            throw InputError("--" + name +
                             " needs a place for the parent: --edges, or --parentAt on a map");
        }
        if (Has("map") && (name == "edges" || name == "backboneTrace" || name == "crossFlows" ||
                           (name == "origins" && ParseCount(value) > 1)))
        {
            throw InputError("--" + name +
                             " cannot go with --map, which has one origin and no backbone");
        }
    }
}

void
Settings::CheckAdaptation() const
{
    if (!Has("ladder") && (Adapts() || (Has("chunk") && !Has("urlPattern"))))
    {
        throw InputError(std::string(Adapts() ? "--abr" : "--chunk") +
                         " needs encodings, such as --ladder=300kbps,750kbps,1200kbps");
    }
    if (Has("ladder") && Has("segmentSizes"))
    {
        throw InputError(
            "--ladder and --segmentSizes cannot go together; a file for --ladder gives all sizes");
    }
    const RunOptions options(*this);
    if (!options.adaptation)
    {
        return;
    }
    if (options.network == RunOptions::IDEAL)
    {
        throw InputError(
            "--abr needs rates to measure, and the ideal network has none; use --network=backbone");
    }
    if (Has("clients") && !options.hasOwnTopology && options.fixedHosts >= options.hosts)
    {
        throw InputError("--fixedClients leaves none of the " + Get("clients") +
                         " --clients for --abr");
    }
    const bool shares = ObjectFactory(options.sharing.GetName()).Create<SharingPolicy>()->Shares();
    if (options.fixedHosts == 0 &&
        (shares || ObjectFactory(options.buffer.GetName()).Create<BufferPolicy>()->Buffers()))
    {
        const std::string flag = shares ? "sharing" : "buffer";
        throw InputError("--" + flag + '=' + Get(flag) +
                         " needs streams that run at the pace of play, and with --abr each player "
                         "asks for its own chunks; --fixedClients adds players that it can serve");
    }
}

void
Settings::Apply() const
{
    RngSeedManager::SetSeed(ParseCount(Get("RngSeed")));
    RngSeedManager::SetRun(ParseCount(Get("RngRun")));
    const RunOptions options(*this);
    for (const Flag& flag : GetFlags())
    {
        if ((flag.kind == Flag::ATTRIBUTE || flag.kind == Flag::SWITCH || flag.kind == Flag::SIZE ||
             flag.kind == Flag::CLIENT_RATE) &&
            !flag.detail.empty() && Has(flag.name))
        {
            Config::SetDefault(
                flag.detail,
                *ParseAttribute(*FindAttribute(flag.detail)->information.checker, Get(flag.name)));
        }
    }
    // An inherited attribute, set under a scheme's own name, comes last and is for that scheme
    // alone.
    for (bool inherited : {false, true})
    {
        for (const auto& [name, value] : m_given)
        {
            if (FindFlag(name))
            {
                continue;
            }
            if (const std::optional<AttributePath> attribute = FindAttribute(name))
            {
                const bool unused = inherited && attribute->named.GetGroupName() == "Streaming" &&
                                    !options.Uses(attribute->named);
                if (inherited == (attribute->named != attribute->declaring) && !unused)
                {
                    Config::SetDefault(attribute->GetDeclaredName(),
                                       *ParseAttribute(*attribute->information.checker, value));
                }
            }
            else
            {
                Config::SetGlobal(name, *ParseAttribute(*FindGlobal(name)->GetChecker(), value));
            }
        }
    }
}

void
Settings::Adjust(Object& scheme) const
{
    const TypeId type = scheme.GetInstanceTypeId();
    const auto isA = [type](TypeId other) { return type == other || type.IsChildOf(other); };
    // Apply has made some of them the defaults of all that inherit them, which is first undone.
    for (bool own : {false, true})
    {
        for (const auto& [name, value] : m_given)
        {
            const std::optional<AttributePath> attribute = FindAttribute(name);
            if (attribute && attribute->named != attribute->declaring &&
                isA(attribute->declaring) && isA(attribute->named) == own)
            {
                const TypeId::AttributeInformation& information = attribute->information;
                const auto common = m_given.find(attribute->GetDeclaredName());
                scheme.SetAttribute(
                    information.name,
                    own || common != m_given.end()
                        ? *ParseAttribute(*information.checker, own ? value : common->second)
                        : *information.originalInitialValue);
            }
        }
    }
}

} // namespace ns3::streaming
