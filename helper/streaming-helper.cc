// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-helper.h"

#include "../model/common/application-start.h"
#include "../model/network/multicast-router.h"

#include "ns3/node-list.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/streaming-ideal-network.h"
#include "ns3/streaming-units.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <iostream>
#include <numeric>

namespace ns3::streaming
{

namespace
{

bool
IsLocal(Ptr<Node> node)
{
    return node->GetSystemId() == Simulator::GetSystemId();
}

/// Runs when the simulation starts, so that it finds every router.
void
InstallMulticast()
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        if (IsLocal(*node))
        {
            MulticastRouter::Of(*node);
        }
    }
}

} // namespace

StreamingHelper::StreamingHelper(Workload workload)
    : m_workload(std::make_shared<const Workload>(std::move(workload)))
{
    CheckTimeResolution();
    m_workload->Check();
    m_metrics = CreateObject<Metrics>(m_workload);
    m_originFactory.SetTypeId(OriginApplication::GetTypeId());
    m_proxyFactory.SetTypeId(ProxyApplication::GetTypeId());
    m_clientFactory.SetTypeId(ClientApplication::GetTypeId());
    m_originFactory.Set("Catalog", PointerValue(m_workload->catalog));
    m_proxyFactory.Set("Catalog", PointerValue(m_workload->catalog));
    Simulator::ScheduleNow(&InstallMulticast);
}

void
StreamingHelper::SetOriginAttribute(const std::string& name, const AttributeValue& value)
{
    m_originFactory.Set(name, value);
}

void
StreamingHelper::SetProxyAttribute(const std::string& name, const AttributeValue& value)
{
    m_proxyFactory.Set(name, value);
}

void
StreamingHelper::SetClientAttribute(const std::string& name, const AttributeValue& value)
{
    m_clientFactory.Set(name, value);
}

void
StreamingHelper::SetPacketSize(uint32_t bytes)
{
    SetOriginAttribute("PacketSize", UintegerValue(bytes));
    SetProxyAttribute("PacketSize", UintegerValue(bytes));
}

Ptr<OriginApplication>
StreamingHelper::InstallOrigin(Ptr<Node> node)
{
    if (!IsLocal(node))
    {
        return nullptr;
    }
    const auto origin = m_originFactory.Create<OriginApplication>();
    node->AddApplication(origin);
    m_metrics->Watch(origin);
    return origin;
}

Ptr<ProxyApplication>
StreamingHelper::CreateProxy()
{
    const auto proxy = m_proxyFactory.Create<ProxyApplication>();
    // A mistake should be thrown now, since nothing can be once the proxy starts.
    for (const char* name : {"CacheSize", "MemorySize"})
    {
        StringValue size;
        proxy->GetAttribute(name, size);
        ParseSize(size.Get(), m_workload->catalog->GetTotalBytes());
    }
    for (const auto& [slot, factory] : m_schemes)
    {
        proxy->SetAttribute(slot, PointerValue(factory.Create()));
    }
    return proxy;
}

Ptr<ProxyApplication>
StreamingHelper::InstallProxy(Ptr<Node> node, const Address& upstream)
{
    const Ptr<ProxyApplication> proxy =
        m_proxies.emplace_back(IsLocal(node) ? CreateProxy() : nullptr);
    if (proxy)
    {
        proxy->AddUpstream(upstream);
        node->AddApplication(proxy);
        m_metrics->Watch(proxy);
    }
    return proxy;
}

std::vector<Ptr<ClientApplication>>
StreamingHelper::InstallClients(const NodeContainer& hosts, const Address& server)
{
    m_clientFactory.Set("Remote",
                        AddressValue(ToIpv4Endpoint(server, DEFAULT_PORT, "the clients' server")));
    std::vector<Ptr<ClientApplication>> installed;
    for (auto host = hosts.Begin(); host != hosts.End(); ++host)
    {
        const auto client = IsLocal(*host) ? m_clientFactory.Create<ClientApplication>() : nullptr;
        m_clients.push_back(client);
        installed.push_back(client);
        if (client)
        {
            (*host)->AddApplication(client);
            m_metrics->Watch(client);
            WarnOfLargePackets(*client);
        }
    }
    AssignViewings();
    return installed;
}

void
StreamingHelper::AssignViewings()
{
    std::vector<std::vector<uint64_t>> indices(m_clients.size());
    for (uint64_t index = 0; index < m_workload->viewings.size() && !indices.empty(); ++index)
    {
        indices[m_workload->GetHost(index, indices.size())].push_back(index);
    }
    for (std::size_t host = 0; host < indices.size(); ++host)
    {
        if (m_clients[host])
        {
            m_clients[host]->SetViewings(m_workload, std::move(indices[host]), host);
        }
    }
}

void
StreamingHelper::WarnOfLargePackets(const ClientApplication& client)
{
    if (m_warned || m_proxies.empty() || !m_proxies.back())
    {
        return;
    }
    m_warned = true;
    UintegerValue packetSize;
    TimeValue startup;
    m_proxies.back()->GetAttribute("PacketSize", packetSize);
    client.GetAttribute("Startup", startup);
    double longest = 0;
    for (const MediaObject& object : m_workload->catalog->GetObjects())
    {
        longest = std::max(longest, 8 * packetSize.Get() / object.GetBitRate());
    }
    if (longest > startup.Get().GetSeconds())
    {
        std::cerr << "warning: a packet of " << packetSize.Get() << " bytes holds up to "
                  << FormatNumber(longest, 3) << " s of media, more than the startup buffer of "
                  << FormatNumber(startup.Get().GetSeconds())
                  << " s; startup and jitter will be coarse\n";
    }
}

Ptr<ProxyApplication>
StreamingHelper::InstallIdeal(uint32_t hosts)
{
    NS_ABORT_MSG_IF(hosts == 0 || !m_proxies.empty() || !m_clients.empty(),
                    "The ideal network needs a host, and a helper of its own");
    const Ptr<ProxyApplication> proxy = m_proxies.emplace_back(CreateProxy());
    const Ptr<ClientApplication> client =
        m_clients.emplace_back(m_clientFactory.Create<ClientApplication>());
    AssignViewings();
    m_metrics->Watch(proxy);
    m_metrics->Watch(client);
    const auto network = CreateObject<IdealNetwork>();
    network->Connect(proxy, client, hosts);
    for (const Ptr<Object>& object : std::vector<Ptr<Object>>{network, proxy, client})
    {
        Simulator::ScheduleDestroy(&Object::Dispose, object);
    }
    return proxy;
}

int64_t
StreamingHelper::AssignStreams(int64_t stream)
{
    // A fixed share each keeps a proxy's streams the same whichever rank runs it.
    constexpr int64_t STREAMS_PER_PROXY = 16;
    for (std::size_t i = 0; i < m_proxies.size(); ++i)
    {
        if (m_proxies[i])
        {
            m_proxies[i]->AssignStreams(stream + STREAMS_PER_PROXY * i);
        }
    }
    return STREAMS_PER_PROXY * m_proxies.size();
}

} // namespace ns3::streaming
