// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_VIEWINGS_H
#define STREAMING_VIEWINGS_H

#include "pauses.h"

namespace ns3::streaming
{

/**
 * Keeps the viewings, and tells the cache what becomes of them.
 *
 * All that a child proxy fetches under one token is one viewing here. The child cannot tell a
 * parent from an origin, so the parent asks for news of it, with LISTEN. The child answers with a
 * SHORTEN for each piece played so far, with ENDED when the viewer pauses or leaves, and with
 * JOINED when it plays again. These name no transfer.
 */
class Viewings
{
  public:
    Viewings(ProxyState& state, Pauses& pauses)
        : m_state(state),
          m_pauses(pauses)
    {
    }

    /// @return the viewing that a request is for, of which the cache has yet to be told if it is
    /// new
    ServedViewing& Open(Peer& peer, const Message& request);
    /**
     * Ends an adaptive viewing's run at one encoding, and begins that of the request.
     * @return the viewing, which has taken the place of the old one. That must have no transfer.
     */
    ServedViewing& Switch(ServedViewing& viewing, const Message& request);
    /// It plays its latest piece, from the beginning of its range.
    void Play(ServedViewing& viewing);
    /// Moves a child's viewing to the first byte that it is waiting for.
    void Follow(ServedViewing& viewing);
    void Pause(ServedViewing& viewing, ByteRange played);
    /// Notes a piece that was played, unless a pause has. @return the part that counts
    ByteRange EndPiece(ServedViewing& viewing, ByteRange played);
    /// @param last the piece that EndPiece has just returned
    void End(ServedViewing& viewing, ByteRange last);
    /// Forgets a viewing that has no transfer and expects no news. What it was sent counts as
    /// played.
    void Tidy(ServedViewing& viewing);

    void OnChildMessage(const Peer& child, const Message& news);
    void OnParentAsks(Peer& parent, const Message& question);
    void OnChildLost(const Peer& child);

  private:
    /// The child's node and port, its token and the object.
    using ChildKey = std::tuple<uint32_t, uint32_t, uint32_t, ObjectId>;

    ServedViewing& Add(uint32_t id,
                       uint32_t runId,
                       const Message& request,
                       bool plays,
                       double arrival);
    void Remove(const ServedViewing& viewing);
    static void NotePlayed(ServedViewing& viewing, ByteRange piece);
    void ReportPosition(const ServedViewing& viewing);
    static void TellParent(const ServedViewing& viewing, Message::Type type, ByteRange range);

    ProxyState& m_state;
    Pauses& m_pauses;
    std::map<ChildKey, uint32_t> m_ids;
    std::map<uint32_t, ChildKey> m_keys;
    uint32_t m_lastId{0};
};

} // namespace ns3::streaming

#endif // STREAMING_VIEWINGS_H
