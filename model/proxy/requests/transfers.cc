// SPDX-License-Identifier: GPL-2.0-only

#include "transfers.h"

namespace ns3::streaming
{

Transfer&
Transfers::Open(RequestHandler& handler, ServedViewing& viewing, Peer& peer, const Message& request)
{
    peer.Hold();
    Transfer& transfer = m_transfers
                             .emplace(std::piecewise_construct,
                                      std::tuple(&peer, request.transfer),
                                      std::tie(handler, viewing, peer))
                             ->second;
    transfer.m_number = request.transfer;
    transfer.Schedule(request, agenda.Now());
    return transfer;
}

std::multimap<Transfers::Key, Transfer>::iterator
Transfers::Locate(const Transfer& transfer)
{
    const auto [first, end] = m_transfers.equal_range({&transfer.peer, transfer.m_number});
    return std::find_if(first, end, [&](const auto& entry) { return &entry.second == &transfer; });
}

void
Transfers::Renumber(Transfer& transfer, uint32_t number)
{
    auto entry = m_transfers.extract(Locate(transfer));
    entry.key().second = entry.mapped().m_number = number;
    m_transfers.insert(std::move(entry));
}

void
Transfers::Remove(Transfer& transfer)
{
    audience.Drop(transfer);
    NS_ASSERT_MSG(transfer.GetStreams().empty(), "A stream would keep a transfer that is gone");
    transfer.peer.Release();
    m_transfers.erase(Locate(transfer));
}

void
Transfers::EndViewing(Transfer& transfer, std::optional<ByteRange> played)
{
    ServedViewing& viewing = transfer.viewing;
    const ByteRange last = Viewings::EndPiece(viewing, played);
    Remove(transfer);
    viewings.End(viewing, last);
    viewings.Remove(viewing);
}

void
Transfers::Refuse(const std::vector<Transfer*>& refused, uint16_t why)
{
    // The list may name a transfer twice, or several parts of one.
    std::vector<std::pair<Peer*, uint32_t>> names;
    names.reserve(refused.size());
    for (const Transfer* transfer : refused)
    {
        names.emplace_back(&transfer->peer, transfer->m_number);
    }
    for (const auto& [peer, number] : names)
    {
        if (Find(*peer, number))
        {
            Message refusal = Message::Make(Message::REFUSE, number);
            refusal.flags = why;
            peer->Send(refusal);
        }
        for (Transfer* part : ListParts(*peer, number))
        {
            part->handler.Close(*part);
        }
    }
}

void
Transfers::OnClosed(const Peer& peer)
{
    for (auto next = m_transfers.lower_bound({&peer, 0});
         next != m_transfers.end() && next->first.first == &peer;)
    {
        Transfer& transfer = next++->second;
        transfer.handler.Close(transfer);
    }
}

Transfer*
Transfers::Find(const Peer& peer, uint32_t number)
{
    const auto [first, end] = m_transfers.equal_range({&peer, number});
    return first == end ? nullptr : &first->second;
}

std::vector<Transfer*>
Transfers::ListParts(const Peer& peer, uint32_t number)
{
    std::vector<Transfer*> parts;
    for (auto [part, end] = m_transfers.equal_range({&peer, number}); part != end; ++part)
    {
        parts.push_back(&part->second);
    }
    return parts;
}

} // namespace ns3::streaming
