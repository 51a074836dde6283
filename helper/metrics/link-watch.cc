// SPDX-License-Identifier: GPL-2.0-only

#include "link-watch.h"

#include "../../model/network/devices.h"
#include "backbone-watch.h"

#include "ns3/node-list.h"
#include "ns3/queue-disc.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"

#include <cmath>

namespace ns3::streaming
{

void
LinkRecord::Add(const LinkRecord& other)
{
    // Only the sender's rank sees it send, and only the receiver's sees what is lost on the way.
    const uint64_t allDrops = drops + other.drops;
    *this = other.bytes > bytes ? other : *this;
    drops = allDrops;
}

LinkWatch::LinkWatch(double warmup, uint64_t& packets)
    : m_warmup(Seconds(warmup)),
      m_packets(packets)
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            Connect(m_senders.emplace_back(Sender{(*node)->GetDevice(i)}));
        }
    }
}

void
LinkWatch::Connect(Sender& sender)
{
    const Ptr<NetDevice> device = sender.device;
    sender.record.rate = FindRate(*device).value_or(0);
    sender.record.lastLook = m_warmup.GetSeconds();
    sender.isWired =
        static_cast<bool>(device->GetInstanceTypeId().LookupTraceSourceByName("PhyTxEnd"));
    sender.isWatched = ConnectToDevice(
        device,
        "PhyTxEnd",
        "MacTx",
        Callback<void, Ptr<const Packet>>(
            [this, &sender](Ptr<const Packet> packet) { OnSent(sender, packet->GetSize()); }));
    if (!sender.isWired)
    {
        return;
    }
    const auto onDrop = [this, &sender] { sender.record.drops += Simulator::Now() >= m_warmup; };
    const Callback<void, Ptr<const Packet>> onLoss([onDrop](Ptr<const Packet>) { onDrop(); });
    device->TraceConnectWithoutContext("MacTxDrop", onLoss);
    device->TraceConnectWithoutContext("PhyTxDrop", onLoss);
    if (const Ptr<NetDevice> other = FindOtherEnd(*device))
    {
        other->TraceConnectWithoutContext("PhyRxDrop", onLoss);
    }
    const auto control = device->GetNode()->GetObject<TrafficControlLayer>();
    if (const Ptr<QueueDisc> disc = control ? control->GetRootQueueDiscOnDevice(device) : nullptr)
    {
        disc->TraceConnectWithoutContext("Drop",
                                         Callback<void, Ptr<const QueueDiscItem>>(
                                             [onDrop](Ptr<const QueueDiscItem>) { onDrop(); }));
    }
}

void
LinkWatch::OnSent(Sender& sender, uint32_t bytes)
{
    const Time now = Simulator::Now();
    if (now >= m_warmup)
    {
        ++m_packets;
        sender.record.bytes += bytes;
        sender.secondBytes = now < sender.secondEnd ? sender.secondBytes + bytes
                                                    : BeginSecond(sender, bytes, now.GetSeconds());
        sender.lastSent = now;
    }
}

double
LinkWatch::BeginSecond(Sender& sender, uint32_t bytes, double now) const
{
    LinkRecord& record = sender.record;
    record.capacityBits += record.rate * (now - record.lastLook);
    record.lastLook = now;
    record.rate = FindRate(*sender.device).value_or(0);

    // A packet is spread over the time that it took, or a large one would lift a second above the
    // link's rate.
    const double begin = std::floor(now);
    const double start = record.rate > 0 ? now - 8 * bytes / record.rate : now;
    const auto getPart = [&](double from) {
        return start == now ? (from == begin ? bytes : 0.0)
                            : std::max(0.0, std::min(now, from + 1) - std::max(start, from)) *
                                  record.rate / 8;
    };
    const double last = sender.secondEnd.GetSeconds() - 1;
    record.peakBytes = std::max({record.peakBytes,
                                 sender.secondBytes + getPart(last),
                                 getPart(begin - 1),
                                 getPart(begin - 2)});
    sender.secondEnd = Seconds(begin + 1);
    return getPart(begin);
}

std::vector<LinkRecord>
LinkWatch::GetRecords() const
{
    std::vector<LinkRecord> records;
    for (const Sender& sender : m_senders)
    {
        LinkRecord& record = records.emplace_back(sender.record);
        record.peakBytes = std::max(record.peakBytes, sender.secondBytes);
        record.lastSent = std::max(record.lastSent, sender.lastSent.GetSeconds());
    }
    return records;
}

void
LinkWatch::Merge(const std::vector<LinkRecord>& records)
{
    NS_ABORT_MSG_IF(records.size() != m_senders.size(), "Every rank must build the same topology");
    for (std::size_t i = 0; i < records.size(); ++i)
    {
        m_senders[i].record.Add(records[i]);
    }
}

std::vector<LinkSummary>
LinkWatch::Summarize(double end) const
{
    const std::vector<LinkRecord> records = GetRecords();
    for (const LinkRecord& record : records)
    {
        end = std::max(end, record.lastSent);
    }
    const double from = m_warmup.GetSeconds();
    std::vector<LinkSummary> links;
    for (std::size_t i = 0; i < records.size(); ++i)
    {
        const Sender& sender = m_senders[i];
        const LinkRecord& record = records[i];
        if (sender.device->IsBridge() || (!sender.isWatched && !FindChannel(*sender.device)))
        {
            continue;
        }
        LinkSummary& link = links.emplace_back();
        link.from = sender.device->GetNode()->GetId();
        if (const Ptr<NetDevice> other = FindOtherEnd(*sender.device))
        {
            link.to = other->GetNode()->GetId();
        }
        const auto scheduled = sender.device->GetObject<ScheduledRate>();
        if (record.rate > 0)
        {
            link.capacity =
                end <= from ? record.rate
                : scheduled
                    ? scheduled->schedule.GetMeanRate(from, end)
                    : (record.capacityBits + record.rate * (end - record.lastLook)) / (end - from);
        }
        if (sender.isWatched)
        {
            link.bytes = record.bytes;
            link.meanRate = end > from ? 8 * record.bytes / (end - from) : 0;
            link.peakRate = 8 * record.peakBytes;
        }
        link.drops = sender.isWired ? std::optional(record.drops) : std::nullopt;
    }
    return links;
}

} // namespace ns3::streaming
