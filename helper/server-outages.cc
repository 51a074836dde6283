// SPDX-License-Identifier: GPL-2.0-only

#include "metrics/node-label.h"
#include "streaming-helper.h"

#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/streaming-input-error.h"
#include "ns3/streaming-units.h"

namespace ns3::streaming
{

// The part of StreamingHelper that stops servers, and starts others in their place.

namespace
{

/// @return a new object of the same type, with the same attributes
template <typename T>
Ptr<T>
CopySettings(const T& original)
{
    const auto copy = ObjectFactory(original.GetInstanceTypeId().GetName()).template Create<T>();
    for (TypeId type = original.GetInstanceTypeId(); type != Object::GetTypeId();
         type = type.GetParent())
    {
        for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            const TypeId::AttributeInformation attribute = type.GetAttribute(i);
            if (const Ptr<AttributeValue> value = attribute.checker->Create();
                attribute.supportLevel == TypeId::SupportLevel::SUPPORTED &&
                attribute.accessor->HasGetter() && attribute.accessor->HasSetter() &&
                (attribute.flags & TypeId::ATTR_SET) != 0 &&
                attribute.accessor->Get(&original, *value))
            {
                attribute.accessor->Set(PeekPointer(copy), *value);
            }
        }
    }
    return copy;
}

Time
GetStopTime(const Application& application)
{
    TimeValue stop;
    application.GetAttribute("StopTime", stop);
    return stop.Get();
}

} // namespace

Ptr<ProxyApplication>
StreamingHelper::CopyProxy(const ProxyApplication& proxy)
{
    const Ptr<ProxyApplication> copy = CopySettings(proxy);
    for (const char* slot : {"Cache", "Prefetch", "Buffer", "Sharing"})
    {
        if (PointerValue scheme; proxy.GetAttributeFailSafe(slot, scheme) && scheme.GetObject())
        {
            copy->SetAttribute(slot, PointerValue(CopySettings(*scheme.GetObject())));
        }
    }
    copy->m_upstreams = proxy.m_upstreams;
    copy->m_backups = proxy.m_backups;
    copy->m_siblings = proxy.m_siblings;
    copy->m_ownPlace = proxy.m_ownPlace;
    return copy;
}

void
StreamingHelper::StopServers(Ptr<Node> node, Time time, std::optional<Time> outage)
{
    const auto since = m_runningSince.find(node->GetId());
    if (since == m_runningSince.end() || time.GetSeconds() <= since->second ||
        outage.value_or(Time()).IsStrictlyNegative())
    {
        throw InputError(
            "node " + GetNodeName(node->GetId()) + " has no origin or proxy" +
            (since == m_runningSince.end()
                 ? ""
                 : " that has been running before " + FormatNumber(time.GetSeconds()) + " s"));
    }
    since->second = outage ? (time + *outage).GetSeconds() : UNLIMITED;
    for (uint32_t i = 0, count = node->GetNApplications(); i < count; ++i)
    {
        const Ptr<Application> server = node->GetApplication(i);
        const auto proxy = DynamicCast<ProxyApplication>(server);
        if ((!proxy && !DynamicCast<OriginApplication>(server)) ||
            (!GetStopTime(*server).IsZero() && GetStopTime(*server) < time))
        {
            continue;
        }
        if (outage)
        {
            const Ptr<Application> next =
                proxy ? Ptr<Application>(CopyProxy(*proxy)) : CopySettings(*server);
            next->SetStartTime(time + *outage);
            node->AddApplication(next);
            m_metrics->Watch(ApplicationContainer(next));
            if (proxy)
            {
                m_proxies.push_back(DynamicCast<ProxyApplication>(next));
            }
        }
        server->SetStopTime(time);
    }
    // Every rank keeps a place for every proxy.
    for (const ProxySite& site : m_proxySites)
    {
        if (outage && site.node == node->GetId() && !site.proxy)
        {
            m_proxies.emplace_back();
        }
    }
}

} // namespace ns3::streaming
