// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_NS3_VERSIONS_H
#define STREAMING_NS3_VERSIONS_H

#include "ns3/enum.h"
#include "ns3/ipv4-routing-protocol.h"

#include <tuple>

namespace ns3::streaming
{

// What differs between the ns-3 releases that we build with, told apart by signature.

template <typename Enum, typename Member>
auto
MakeEnumMemberAccessor(Member member, int) -> decltype(MakeEnumAccessor<Enum>(member))
{
    return MakeEnumAccessor<Enum>(member);
}

template <typename Enum, typename Member>
Ptr<const AttributeAccessor>
MakeEnumMemberAccessor(Member member, long)
{
    return MakeEnumAccessor(member);
}

/// Later releases want the enum's type spelled out; earlier ones refuse it.
template <typename Class, typename Enum>
Ptr<const AttributeAccessor>
MakeEnumMemberAccessor(Enum Class::*member)
{
    return MakeEnumMemberAccessor<Enum>(member, 0);
}

template <typename... Parameters>
std::tuple<Parameters...> GetParameters(bool (Ipv4RoutingProtocol::*)(Parameters...));

/// Later releases pass RouteInput's callbacks by reference.
template <std::size_t N>
using RouteInputParameter =
    std::tuple_element_t<N, decltype(GetParameters(&Ipv4RoutingProtocol::RouteInput))>;

/// Later releases grow a congestion window only if this is set.
template <typename TcpState>
auto
SetWindowLimited(TcpState& state, int) -> decltype(void(state.m_isCwndLimited))
{
    state.m_isCwndLimited = true;
}

template <typename TcpState>
void
SetWindowLimited(TcpState&, long)
{
}

} // namespace ns3::streaming

#endif // STREAMING_NS3_VERSIONS_H
