// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_TRANSFERS_H
#define STREAMING_TRANSFERS_H

#include "../delivery/audience.h"
#include "../delivery/viewings.h"

namespace ns3::streaming
{

/// The open transfers, by peer and number. One that was moved in parts has an entry for each.
class Transfers : Uses<const Agenda, Audience, Viewings>
{
  public:
    using Uses::Uses;

    Transfer& Open(RequestHandler& handler,
                   ServedViewing& viewing,
                   Peer& peer,
                   const Message& request);
    /// Lets a transfer go on under the number of a new request.
    void Renumber(Transfer& transfer, uint32_t number);
    /// Takes a transfer off its streams, and destroys it.
    void Remove(Transfer& transfer);
    /// Likewise, and its viewing ends with it. @param played in its last piece, if that is known
    void EndViewing(Transfer& transfer, std::optional<ByteRange> played = {});
    /// @param why the flags of the refusal
    void Refuse(const std::vector<Transfer*>& refused, uint16_t why);
    void OnClosed(const Peer& peer);

    /// @return its first part, or null
    Transfer* Find(const Peer& peer, uint32_t number);
    std::vector<Transfer*> ListParts(const Peer& peer, uint32_t number);

  private:
    using Key = std::pair<const Peer*, uint32_t>;

    std::multimap<Key, Transfer>::iterator Locate(const Transfer& transfer);

    std::multimap<Key, Transfer> m_transfers;
};

} // namespace ns3::streaming

#endif // STREAMING_TRANSFERS_H
