// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-application-helpers.h"

#include "../model/client/deal.h"
#include "../model/common/application-start.h"
#include "../model/network/endpoint.h"

#include "ns3/names.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::streaming
{

ApplicationInstaller::ApplicationInstaller(TypeId type)
    : m_factory(type.GetName())
{
    CheckTimeResolution();
}

void
ApplicationInstaller::SetAttribute(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

ApplicationContainer
ApplicationInstaller::Install(const NodeContainer& nodes)
{
    ApplicationContainer applications;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (const auto application = Create((*node)->GetSystemId() == Simulator::GetSystemId()))
        {
            if (UintegerValue port; application->GetAttributeFailSafe("Port", port))
            {
                CheckServerPort(port.Get(),
                                "the server on node " + std::to_string((*node)->GetId()));
            }
            (*node)->AddApplication(application);
            applications.Add(application);
        }
    }
    AfterInstall();
    return applications;
}

ApplicationContainer
ApplicationInstaller::Install(const std::string& nodeName)
{
    const auto node = Names::Find<Node>(nodeName);
    if (!node)
    {
        throw InputError("no node is named '" + nodeName + "'");
    }
    return Install(NodeContainer(node));
}

Ptr<Application>
ApplicationInstaller::Create(bool isLocal)
{
    return isLocal ? m_factory.Create<Application>() : nullptr;
}

OriginHelper::OriginHelper(Ptr<Catalog> catalog)
    : ApplicationInstaller(OriginApplication::GetTypeId())
{
    SetAttribute("Catalog", PointerValue(catalog));
}

ProxyHelper::ProxyHelper(Ptr<Catalog> catalog, const Address& upstream)
    : ApplicationInstaller(ProxyApplication::GetTypeId()),
      m_upstreams{upstream}
{
    SetAttribute("Catalog", PointerValue(catalog));
}

void
ProxyHelper::SetUpstreams(std::vector<Address> upstreams)
{
    m_upstreams = std::move(upstreams);
}

Ptr<Application>
ProxyHelper::Create(bool isLocal)
{
    if (!isLocal)
    {
        return nullptr;
    }
    const auto proxy = m_factory.Create<ProxyApplication>();
    // A mistake should be thrown now, since nothing can be once the proxy starts.
    PointerValue catalog;
    proxy->GetAttribute("Catalog", catalog);
    for (const char* name : {"CacheSize", "MemorySize"})
    {
        StringValue size;
        proxy->GetAttribute(name, size);
        ParseSize(size.Get(), catalog.GetObject() ? catalog.Get<Catalog>()->GetTotalBytes() : 0);
    }
    for (const auto& [slot, factory] : m_schemes)
    {
        proxy->SetAttribute(slot, PointerValue(factory.Create()));
    }
    for (const Address& upstream : m_upstreams)
    {
        proxy->AddUpstream(upstream);
    }
    return proxy;
}

int64_t
ProxyHelper::AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNApplications(); ++i)
        {
            const auto proxy = DynamicCast<ProxyApplication>((*node)->GetApplication(i));
            used += proxy ? proxy->AssignStreams(stream + used) : 0;
        }
    }
    return used;
}

ClientHelper::ClientHelper(std::shared_ptr<const Workload> workload, const Address& server)
    : ApplicationInstaller(ClientApplication::GetTypeId()),
      m_workload(std::move(workload))
{
    m_workload->Check();
    SetAttribute("Remote",
                 AddressValue(ToIpv4Endpoint(server, DEFAULT_PORT, "the clients' server")));
}

ApplicationContainer
ClientHelper::Attach(Ptr<Node> proxyNode, uint32_t hosts, uint16_t port)
{
    NodeContainer nodes;
    for (uint32_t host = 0; host < hosts; ++host)
    {
        nodes.Add(proxyNode);
    }
    ApplicationContainer clients = Install(nodes);
    for (auto client = clients.Begin(); client != clients.End(); ++client)
    {
        DynamicCast<ClientApplication>(*client)->Attach(port);
    }
    return clients;
}

Ptr<Application>
ClientHelper::Create(bool isLocal)
{
    const Ptr<ClientApplication> client = isLocal ? m_factory.Create<ClientApplication>() : nullptr;
    if (client && m_rule)
    {
        client->SetAdaptation(*m_rule);
    }
    if (client && client->m_transport == AUTO)
    {
        client->m_transport = m_rule ? TCP : UDP;
    }
    m_deal = m_deal ? m_deal : std::make_shared<Deal>(m_workload);
    if (const uint32_t host = m_deal->AddHost(); client)
    {
        client->SetViewings(m_workload, {}, host);
        client->m_deal = m_deal;
    }
    return m_clients.emplace_back(client);
}

void
ClientHelper::AfterInstall()
{
    for (; m_checked < m_clients.size(); ++m_checked)
    {
        if (m_clients[m_checked])
        {
            m_clients[m_checked]->CheckTitles();
        }
    }
}

} // namespace ns3::streaming
